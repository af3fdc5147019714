import { handleRequest } from './app.ts';

addEventListener('fetch', (event) => event.respondWith(handleRequest(event.request)));
