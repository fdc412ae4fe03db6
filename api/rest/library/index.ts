// `farad/rest`. All that this file exports is public.
export { getJson, getJsonStrict } from './get-json.js';
export { handleGet, handlePost, runServer } from './handlers.js';
export { settings } from './settings.js';
