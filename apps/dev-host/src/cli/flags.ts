/** The flags of each command. */
import { DEFAULT_CPU_TIMEOUT, DEFAULT_REQUEST_TIMEOUT, DEFAULT_THREADS } from '@localpop/runtime';
import { type Command, Option } from 'commander';
import {
  collectBackend,
  collectVariable,
  parseAddress,
  parseCount,
  parseHttpUrl,
  parsePort,
  parseSeconds,
  parseSize,
} from './values.ts';

const DEFAULT_ADDRESS: string = '127.0.0.1:7676';
const DEFAULT_DEBUG_PORT: string = '9229';

export function addProjectFlags(command: Command): void {
  command
    .argument('[entry]', "the app's main file; defaults to the one in the project's build command")
    .optionsGroup('Project:')
    .option('-C, --dir <DIR>', 'project folder; fastly.toml is optional', '.')
    .option(
      '--backend <NAME=URL>',
      'add or replace a backend; a host name as NAME catches dynamic backends',
      collectBackend,
    )
    .option('--env <NAME>', 'lay fastly.NAME.toml over fastly.toml');
}

export function addServerFlags(command: Command): void {
  const address = new Option('--addr <HOST:PORT>', 'where to listen; port 0 picks a free one');
  const token = new Option('--token <TOKEN>', 'what the control API asks for; generated off loopback');
  command
    .optionsGroup('Cache:')
    .option('--default-ttl <S>', 'TTL of a response with no freshness header', parseSeconds)
    .option('--cache-size <SIZE>', "the cache's budget (default: 256MB)", parseSize)
    .option('--clear-cache-on-reload', 'empty the cache at each reload')
    .optionsGroup('Server:')
    .addOption(address.argParser(parseAddress).default(parseAddress(DEFAULT_ADDRESS), DEFAULT_ADDRESS))
    .addOption(token.env('LOCALPOP_TOKEN'))
    .option('--no-watch', 'do not reload when a file is saved')
    .option('--quiet', 'print only the address, errors and portability notes')
    .option('--json', 'print one JSON event per line');
}

export function addComputeFlags(command: Command): void {
  const profile = new Option('--profile <NAME>', "where they differ, follow Fastly's guides or its SDK");
  const inspect = new Option('--inspect [PORT]', 'accept a debugger on loopback; port 0 picks a free one');
  command
    .optionsGroup('Project:')
    .option('--var <KEY=VALUE>', 'what env() returns; beats the FASTLY_* defaults', collectVariable)
    .optionsGroup('Cache:')
    .addOption(profile.choices(['guide', 'platform']).default('guide'))
    .option('--no-cache', 'make every fetch a miss; callbacks still run')
    .optionsGroup('Running the app:')
    .option('--offline', 'refuse backends that are not on loopback')
    .option('--strict', 'turn portability notes into errors')
    .addOption(inspect.preset(DEFAULT_DEBUG_PORT).argParser(parsePort))
    .option('--threads <N>', 'most threads for the app', parseCount, DEFAULT_THREADS)
    .option(
      '--cpu-timeout <S>',
      'end code that runs this long without a break; 0 for never',
      parseSeconds,
      DEFAULT_CPU_TIMEOUT,
    )
    .option(
      '--request-timeout <S>',
      'end an instance that lives this long; 0 for never',
      parseSeconds,
      DEFAULT_REQUEST_TIMEOUT,
    );
}

export function addCdnFlags(command: Command): void {
  command
    .optionsGroup('Service:')
    .requiredOption('--origin <URL>', 'the server to cache', parseHttpUrl)
    .option('--override-host <HOST>', 'the Host header to send to the origin')
    .option('--hooks <FILE>', 'a module that stands in for VCL subroutines')
    .option('--shield', 'put a shield POP between the edge and the origin');
}

/** In `--inspect src/index.ts`, the file is the entry and not a port. */
export function settleInspectFlag(argv: string[]): string[] {
  return argv.map((word, index) =>
    word === '--inspect' && !/^\d+$/.test(argv[index + 1] ?? '') ? `--inspect=${DEFAULT_DEBUG_PORT}` : word,
  );
}
