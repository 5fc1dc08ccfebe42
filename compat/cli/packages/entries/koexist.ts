export { entry } from './koa';
