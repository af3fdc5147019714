import { builtin, INTERNAL, isObject, refuseConstruction, requireArguments, toText } from '../idl.ts';
import { requestInstance } from '../instance.ts';

export type DeviceProperties = Omit<Device, 'toJSON'>;

/** What the service's device data says of a User-Agent. What it does not say is null. */
export class Device {
  readonly #fields: Record<string, unknown> | undefined;

  /** Only the SDK makes these. */
  constructor(token: typeof INTERNAL, fields: unknown) {
    refuseConstruction('Device', token);
    this.#fields = isObject(fields) ? fields : undefined;
  }

  static lookup(...args: [userAgent: string]): Device | null {
    const { host } = requestInstance('The Device builtin');
    requireArguments('Device.lookup', 1, args.length);
    const userAgent = toText(args[0]);
    if (userAgent === '') throw new Error('Device.lookup: useragent parameter can not be an empty string');
    const found = host.call('detectDevice', userAgent);
    return found ? new Device(INTERNAL, found.device) : null;
  }

  get name(): string | null {
    return this.#text('name');
  }

  get brand(): string | null {
    return this.#text('brand');
  }

  get model(): string | null {
    return this.#text('model');
  }

  get hardwareType(): string | null {
    return this.#text('hwtype');
  }

  get isDesktop(): boolean | null {
    return this.#flag('is_desktop');
  }

  get isGameConsole(): boolean | null {
    return this.#flag('is_gameconsole');
  }

  get isMediaPlayer(): boolean | null {
    return this.#flag('is_mediaplayer');
  }

  get isMobile(): boolean | null {
    return this.#flag('is_mobile');
  }

  get isSmartTV(): boolean | null {
    return this.#flag('is_smarttv');
  }

  get isTablet(): boolean | null {
    return this.#flag('is_tablet');
  }

  get isTouchscreen(): boolean | null {
    return this.#flag('is_touchscreen');
  }

  get isBot(): boolean | null {
    return this.#flag('is_bot');
  }

  toJSON(): DeviceProperties | null {
    if (!this.#fields) return null;
    const { name, brand, model, hardwareType, isDesktop, isGameConsole, isMediaPlayer, isMobile } = this;
    const { isSmartTV, isTablet, isTouchscreen, isBot } = this;
    return {
      ...{ name, brand, model, hardwareType, isDesktop, isGameConsole, isMediaPlayer, isMobile },
      ...{ isSmartTV, isTablet, isTouchscreen, isBot },
    };
  }

  #text(field: string): string | null {
    return (this.#fields?.[field] ?? null) as string | null;
  }

  #flag(field: string): boolean | null {
    return this.#fields ? ((this.#fields[field] ?? null) as boolean | null) : false;
  }
}

builtin(Device, 'Device', { lengths: { lookup: 1 } });
