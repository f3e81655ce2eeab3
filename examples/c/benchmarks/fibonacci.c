// Calls: the 40th Fibonacci number, by recursion.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

int fibonacci(int n) {
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

int main(void) {
    print(fibonacci(40));
    putchar('\n');
    return 0;
}
