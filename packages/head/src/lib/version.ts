// The bundler supplies these; they are missing only when tests import the source.
declare const FARHAND_VERSION: string | undefined;
declare const FARHAND_SOURCES: string | undefined;

export const VERSION: string = typeof FARHAND_VERSION === "string" ? FARHAND_VERSION : "0.0.0";
/** The hash of the sources, which also tells two commits of one version apart. */
export const BUILD: string | undefined = typeof FARHAND_SOURCES === "string" ? FARHAND_SOURCES : undefined;
