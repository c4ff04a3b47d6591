const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

/** The least common multiple. */
export const lcm = (a: number, b: number): number => (a / gcd(a, b)) * b;
