'use strict';

// The shop's database. It lives in memory, and calls back as the drivers of Koa 1's day did.

const things = [
  {
    id: '10001',
    name: 'Koa wood spoon',
    about: 'Carved from one piece, and oiled.',
    price: 1800,
    stock: 24,
  },
  {
    id: '10002',
    name: 'Onion keeper',
    about: 'A stoneware jar that looks after every layer.',
    price: 3250,
    stock: 8,
  },
  {
    id: '10003',
    name: 'Hand-crank generator',
    about: 'Yields five volts, one turn at a time.',
    price: 4900,
    stock: 3,
  },
];
const orders = [];

exports.listThings = function (callback) {
  setImmediate(callback, null, things);
};

exports.findThing = function (id, callback) {
  const thing = things.find((candidate) => candidate.id === id);
  setImmediate(callback, null, thing);
};

exports.findOrder = function (number, callback) {
  setImmediate(callback, null, orders[number - 1]);
};

/** Calls back with the order, or with null when there is too little in stock. */
exports.addOrder = function ({ id, customer, quantity }, callback) {
  const thing = things.find((candidate) => candidate.id === id);
  if (thing.stock < quantity) return setImmediate(callback, null, null);

  thing.stock -= quantity;
  const total = thing.price * quantity;
  const order = { number: orders.length + 1, customer, name: thing.name, quantity, total };
  orders.push(order);
  setImmediate(callback, null, order);
};
