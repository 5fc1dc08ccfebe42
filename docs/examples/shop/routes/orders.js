'use strict';

const store = require('../models/store');

exports.place = function* place() {
  const { thing } = this.state;
  const form = this.request.body;
  const customer = typeof form.customer === 'string' ? form.customer.trim() : '';
  const quantity = Number(form.quantity);

  if (!customer || !Number.isInteger(quantity) || quantity < 1) {
    const problem = customer ? 'Order a whole number, from 1 up.' : 'Tell us your name.';
    this.status = 422;
    this.render('thing', { title: thing.name, form, problem });
    return;
  }

  const order = yield (done) => store.addOrder({ id: thing.id, customer, quantity }, done);
  if (!order) this.throw(`We do not have ${quantity} of those in stock.`, 409);

  this.status = 303;
  this.redirect(`/orders/${order.number}`);
};

exports.show = function* show() {
  const order = yield (done) => store.findOrder(Number(this.params.number), done);
  if (order) this.render('order', { title: `Order ${order.number}`, order });
};
