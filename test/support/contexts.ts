import { IncomingMessage, ServerResponse } from 'node:http';
import { PassThrough } from 'node:stream';
import supertest from 'supertest';
import Koa from '../../lib/application';

/** A context on Node's own `req` and `res`, with no connection. Other keys are the app's options. */
export function contextFor(given = {}, compat?) {
  const { method = 'GET', url = '/', headers = {}, socket, ...options } = given;
  const req = new IncomingMessage(Object.assign(new PassThrough(), socket));
  Object.assign(req, { method, url, headers: { ...headers } });
  Object.assign(req, { httpVersionMajor: 1, httpVersionMinor: 1 });
  const res = Object.assign(new ServerResponse(req), { statusCode: 404 });
  return new Koa({ compat, ...options }).createContext(req, res);
}

/** For `table`: reads a member of the request that a row describes. */
export const reading = (member: string) => (given, compat) =>
  contextFor(given, compat).request[member];

/** For `table`: calls a method of a request that has the row's headers, with the row's arguments. */
export const calling =
  (method: string) =>
  ([headers, ...args], compat) =>
    contextFor({ headers }, compat).request[method](...args);

/** For `table`: assigns the row's value to a member of a request for `url`, and gives the new URL. */
export const rewriting = (member: string, url: string) => (value, compat) =>
  Object.assign(contextFor({ url }, compat).request, { [member]: value }).req.url;

/** For `table`: runs the row's function on a new response, and gives what `read` then sees. */
export const afterwards = (read) => (act, compat) => {
  const { response } = contextFor({}, compat);
  act(response);
  return read(response);
};

/** The headers that Node holds for a response. */
export const headersOf = (response) => ({ ...response.res.getHeaders() });

/** A supertest client for an app of one middleware. Its `errors` are those that the app emitted. */
export function serve(middleware, options?) {
  const app = new Koa(options);
  const errors = [];
  app.on('error', (error) => errors.push(error));
  return Object.assign(clientOf(app.use(middleware)), { errors });
}

export const clientOf = (app) => supertest(app.callback());
