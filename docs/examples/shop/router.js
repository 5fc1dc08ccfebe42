'use strict';

const koaBody = require('koa-body');
const Router = require('koa-router');
const orders = require('./routes/orders');
const pages = require('./routes/pages');
const things = require('./routes/things');

const router = new Router();

router.get('/', things.list);
router.get('/things/:id([0-9]{5})', things.load, things.show);
router.post('/things/:id([0-9]{5})', things.load, koaBody(), orders.place);
router.get('/orders/:number([0-9]+)', orders.show);
router.get('/request/*', pages.describeRequest);
router.get('/not-found', pages.notFound);

module.exports = router;
