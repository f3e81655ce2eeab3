// Small enough to follow through every pass. It exits with 6.
int gcd(int a, int b) {
    while (b) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int main(void) {
    int six = 2 * 3;
    return gcd(six * 8, 18);
}
