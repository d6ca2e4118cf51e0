// What `../build/site.ts` puts into the bundle, so that the page has nothing to fetch.

declare module "bundled:engine" {
  /** Deflated, since a server compresses base64 badly. */
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

declare module "bundled:worker" {
  const script: string;
  export default script;
}

/** Not in every browser, nor yet in TypeScript's library. */
interface Window {
  trustedTypes?: {
    createPolicy<Rules>(name: string, rules: Rules): Rules;
  };
}
