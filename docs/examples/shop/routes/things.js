'use strict';

const store = require('../models/store');

exports.list = function* list() {
  const things = yield (done) => store.listThings(done);
  this.render('things', { title: 'Things', things });
};

exports.load = function* load(next) {
  this.state.thing = yield (done) => store.findThing(this.params.id, done);
  if (this.state.thing) yield next;
};

exports.show = function* show() {
  this.render('thing', { title: this.state.thing.name, form: { quantity: 1 } });
};
