import fs from 'node:fs';
import path from 'node:path';
import sinon from 'sinon';

const posix = { ...path };
const { readdirSync } = fs;
const TAKE_A_PATH =
  'access chmod exists lstat mkdir open readFile readdir readlink rm stat writeFile'.split(' ');

/** Runs synchronous `work` with Windows's name and paths. It must load no module. */
export function onWindows<Result>(work: (sandbox: sinon.SinonSandbox) => Result, cwd = 'C:\\') {
  const sandbox = sinon.createSandbox();
  sandbox.stub(process, 'platform').value('win32');
  sandbox.replace(process, 'cwd', () => cwd);
  // Node's own fs calls `toNamespacedPath`.
  Object.assign(path, path.win32, { posix, toNamespacedPath: posix.toNamespacedPath });
  try {
    return work(sandbox);
  } finally {
    Object.assign(path, posix);
    sandbox.restore();
  }
}

/** Has `fs` find `folder` at `drive`, such as `C:\`, in any letter case, and nothing else. */
export function mount(sandbox: sinon.SinonSandbox, folder: string, drive: string) {
  const real = { ...fs };
  let isInside = false;

  function namesOf(file: string) {
    const whole = path.win32.resolve(file);
    if (!whole.toLowerCase().startsWith(drive.toLowerCase())) return ['not mounted'];
    const names: string[] = [];
    for (const name of whole.slice(drive.length).split('\\').filter(Boolean)) {
      const isSame = (each: string) => each.toLowerCase() === name.toLowerCase();
      names.push(entriesOf([folder, ...names].join('/')).find(isSame) ?? name);
    }
    return names;
  }

  function translated(name: string, paths = 1) {
    return (...args) => {
      // Node's own functions call each other.
      if (isInside) return real[name](...args);
      const given = args.map((arg, index) =>
        index < paths && typeof arg === 'string' ? [folder, ...namesOf(arg)].join('/') : arg,
      );
      isInside = true;
      try {
        return real[name](...given);
      } finally {
        isInside = false;
      }
    };
  }

  for (const name of TAKE_A_PATH) sandbox.replace(fs, `${name}Sync`, translated(`${name}Sync`));
  sandbox.replace(fs, 'renameSync', translated('renameSync', 2));
  // Only the native one corrects the case.
  const realpath = (file: string) => (fs.statSync(file), path.win32.resolve(file));
  const native = (file: string) => (fs.statSync(file), drive + namesOf(file).join('\\'));
  sandbox.replace(fs, 'realpathSync', Object.assign(realpath, { native }));
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
