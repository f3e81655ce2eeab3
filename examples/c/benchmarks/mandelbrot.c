// Arithmetic in a tight loop: points of the Mandelbrot set, with 12 bits after the point.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

int inside(int a, int b) {
    int x = 0, y = 0;
    for (int i = 0; i < 1000; i++) {
        int xx = x * x >> 12, yy = y * y >> 12;
        if (xx + yy > 4 << 12) return 0;
        y = (x * y >> 11) + b;
        x = xx - yy + a;
    }
    return 1;
}

int area(int step) {
    int count = 0;
    for (int b = -4096; b < 4096; b += step)
        for (int a = -8192; a < 4096; a += step) count += inside(a, b);
    return count;
}

int main(void) {
    print(area(16));
    putchar('\n');
    return 0;
}
