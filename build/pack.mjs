// A git install needs the `prepare` script. In a tarball, which is built already, installers would
// warn of it or ask to run it. So `prepack` takes it out of package.json, and `postpack` puts it back.

import { read, write } from './files.mjs';

const PREPARE = '    "prepare": "node build.mjs",\n';
const BEFORE = /^(?= {4}"prepack":)/m;

const packed = read('package.json').replace(/^ {4}"prepare":.*\r?\n/m, '');
const prepare = packed.includes('\r\n') ? PREPARE.replace('\n', '\r\n') : PREPARE;
write('package.json', process.argv[2] === 'after' ? packed.replace(BEFORE, prepare) : packed);
