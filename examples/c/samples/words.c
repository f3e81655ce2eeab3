// Counts the lines, words and characters of its input.
int putchar(int c);

static int print(int n) {
    if (n >= 10) print(n / 10);
    return putchar('0' + n % 10);
}

int getchar(void);

int main(void) {
    int lines = 0, words = 0, characters = 0, in_word = 0, c;
    while ((c = getchar()) != -1) {
        characters++;
        switch (c) {
        case '\n': lines++;
        case ' ':
        case '\t': in_word = 0; break;
        default: words += !in_word, in_word = 1;
        }
    }
    print(lines), putchar(' '), print(words), putchar(' '), print(characters), putchar('\n');
    return 0;
}
