export async function show() {
  throw new Error('This is not built yet.');
}
