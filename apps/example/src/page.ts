export interface Product {
  name: string;
  /** In cents. */
  price: number;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function productPage({ name, price }: Product): string {
  return `<h1>${escapeHtml(name)}</h1>\n<p>$${(price / 100).toFixed(2)}</p>\n`;
}
