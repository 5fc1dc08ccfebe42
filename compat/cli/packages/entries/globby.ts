export { entry } from './glob';
