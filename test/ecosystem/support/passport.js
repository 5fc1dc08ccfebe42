'use strict';

const { KoaPassport } = require('koa-passport');
const { Strategy } = require('passport-local');

/** A koa-passport that lets in anyone whose password is "right". */
module.exports = function createPassport() {
  const passport = new KoaPassport();
  passport.use(
    new Strategy((name, password, done) => done(null, password === 'right' && { name })),
  );
  passport.serializeUser((user, done) => done(null, user.name));
  passport.deserializeUser((name, done) => done(null, { name }));
  return passport;
};
