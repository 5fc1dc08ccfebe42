'use strict';

exports.describeRequest = function* describeRequest() {
  this.body = {
    method: this.method,
    origin: this.origin,
    path: this.path,
    rest: this.params[0],
    query: this.query,
  };
};

exports.notFound = function* notFound() {
  this.status = 404;
  this.render('message', { title: 'Not Found', text: 'We looked on every shelf.' });
};
