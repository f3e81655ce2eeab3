// Prints the primes below 50.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

int is_prime(int n) {
    for (int d = 2; d * d <= n; d++)
        if (n % d == 0) return 0;
    return 1;
}

int main(void) {
    int limit = 5 * 10;
    for (int n = 2; n < limit; ++n) {
        if (!is_prime(n)) continue;
        if (n > 2) putchar(' ');
        print(n);
    }
    putchar('\n');
}
