// Bit operations and recursion: the ways to place 14 queens.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

int place(int all, int columns, int left, int right) {
    if (columns == all) return 1;
    int count = 0;
    for (int open = all & ~(columns | left | right); open; open &= open - 1) {
        int bit = open & -open;
        count += place(all, columns | bit, (left | bit) << 1, (right | bit) >> 1);
    }
    return count;
}

int main(void) {
    print(place((1 << 14) - 1, 0, 0, 0));
    putchar('\n');
    return 0;
}
