'use strict';

exports.showErrors = function* showErrors(next) {
  try {
    yield next;
  } catch (error) {
    this.status = error.status || 500;
    this.render('message', {
      title: this.message,
      text: error.expose ? error.message : 'Something went wrong on our side. Please try again.',
    });
    this.app.emit('error', error, this);
  }
};

exports.redirectMissing = function* redirectMissing(next) {
  yield next;
  if (this.status === 404 && !this.body) this.redirect('/not-found');
};
