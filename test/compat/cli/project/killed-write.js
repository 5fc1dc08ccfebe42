// node killed-write.js <write | recover> <n> <files…>: dies before the nth change to the disk.
const fs = require('node:fs');
const { recoverAround, save } = require('../../../../dist/compat/cli/project/save');

const [task, limit, ...files] = process.argv.slice(2);
let count = 0;
for (const name of ['writeFileSync', 'fsyncSync', 'renameSync', 'rmSync']) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (++count === Number(limit)) process.kill(process.pid, 'SIGKILL');
    return original(...args);
  };
}

const cwd = process.cwd();
const changes = files.map((path) => ({ path, before: 'old', after: 'new', encode: Buffer.from }));
if (task === 'recover') recoverAround(files, cwd);
else save(changes, { cwd, force: false });
