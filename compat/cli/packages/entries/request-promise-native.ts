export { entry } from './request-promise';
