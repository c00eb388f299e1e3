/** Returns the link that dials a number as people write it: +43 (0)555 / 01-01. Only a country code replaces the (0). */
export const telLink = (number: string) => `tel:${number.replace(/(\d\D*)\(0\)/, "$1").replace(/[^\d+]/g, "")}`;
