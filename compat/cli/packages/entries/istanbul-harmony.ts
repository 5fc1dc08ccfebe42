export { entry } from './istanbul';
