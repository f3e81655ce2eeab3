// `switch` and static variables: a small machine that runs a made-up stream of instructions.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

static int seed = 1;

static int fetch(void) {
    seed = (seed * 75 + 74) % 65537;
    return seed >> 3 & 7;
}

int run(int steps) {
    int a = 1, b = 2, c = 3;
    while (steps--) {
        switch (fetch()) {
        case 0: a += b; break;
        case 1: b ^= c; break;
        case 2: c += a >> 2; break;
        case 3: a = a * 3 + 1;
        case 4: b++; break;
        case 5: c = a < b ? a : b; break;
        case 6: b = b / 3 + c; break;
        default: continue;
        }
        a &= 0xFFFF, b &= 0xFFFF, c &= 0xFFFF;
    }
    return a + b + c;
}

int main(void) {
    print(run(30000000));
    putchar('\n');
    return 0;
}
