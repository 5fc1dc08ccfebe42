export { entry } from './co-mocha';
