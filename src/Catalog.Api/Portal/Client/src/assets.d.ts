/** The bundler copies a JSON file beside the page, and the import gives its URL. */
declare module "*.json" {
  const url: string;
  export default url;
}
