// Corners of the language. Each number that it prints comes from one of them.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

#pragma anything, since \
        this line is skipped

int hidden = 0x10 + 010;
int static later, unused;
extern int hidden;
int weigh(int, int, int, int, int, int, int, int, int);

int next(void) {
    static int count = -(2 - 3);
    return count++;
}

/* Duff's device: the cases lie inside a loop. */
int copies(int n) {
    int done = 0;
    switch (n % 3) {
        do {
        case 0: done++;
        case 2: done++;
        case 1: done++;
        } while ((n -= 3) > 0);
    }
    return done;
}

/* More values live across a call than there are registers to keep them. */
int crowd(int n) {
    int a = n + 1, b = n * 3, c = n - 2, d = n << 2, e = n ^ 5, f = n | 8, g = n / 2, h = n % 4;
    int first = weigh(a, b, c, d, e, f, g, h, n);
    return first + weigh(h, g, f, e, d, c, b, a, n);
}

int weigh(int a, int b, int c, int d, int e, int f, int g, int h, int i) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i;
}

int show(int n) { return print(n), putchar(' '); }

int main(void) {
    int hidden = 1;
    {
        extern int hidden;
        show(hidden);
    }
    show(+hidden), next(), show(next());
    show(copies(7));
    show(crowd(7));
    show(-(-2147483647 / 1000 % 1000));
    goto inside;
    while (later < 3) {
        show(later);
    inside:
        later++;
    }
    print('\x41' - '\101' + (1 ? 2 : 3) + !!9 + (~0 >> 4 & 1));
    putchar('\n');
}
