//go:build ignore

// Prints OpenBLAS's kernel, then answers each line "rows cols n repeats" with
// the best time in nanoseconds of a product with n vectors, over both storage
// orders of the matrix.
#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double *filled(size_t n) {
	double *x = aligned_alloc(64, (n + 7) / 8 * 64);
	if (!x) {
		perror("dgemm");
		exit(1);
	}
	for (size_t i = 0; i < n; i++)
		x[i] = drand48() - 0.5;
	return x;
}

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1e9 + t.tv_nsec;
}

int main(void) {
	setvbuf(stdout, NULL, _IOLBF, 0);
	puts(openblas_get_config());
	int rows, cols, n, repeats;
	while (scanf("%d %d %d %d", &rows, &cols, &n, &repeats) == 4) {
		double *a = filled((size_t)rows * cols), *src = filled((size_t)cols * n), *dst = filled((size_t)rows * n);
		double best = INFINITY;
		for (int transposed = 0; transposed < 2; transposed++) {
			for (int i = 0; i < repeats; i++) {
				double start = now();
				cblas_dgemm(CblasColMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans, rows, n, cols,
					1, a, transposed ? cols : rows, src, cols, 0, dst, rows);
				best = fmin(best, now() - start);
			}
		}
		printf("%.0f\n", best);
		free(a);
		free(src);
		free(dst);
	}
	return 0;
}
