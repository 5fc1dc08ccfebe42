export { entry } from './lodash';
