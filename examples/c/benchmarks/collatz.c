// Division by constants: the steps of the Collatz sequences that start below 100,000.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

int steps(int n) {
    int count = 0;
    for (; n != 1; count++) n = n % 2 ? 3 * n + 1 : n / 2;
    return count;
}

int total(int rounds) {
    int sum = 0;
    while (rounds--)
        for (int n = 1; n < 100000; n++) sum += steps(n);
    return sum;
}

int main(void) {
    print(total(10));
    putchar('\n');
    return 0;
}
