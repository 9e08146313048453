//go:build ignore

// Prints OpenBLAS's kernel, and then serves requests. Each is the line "n
// bandwidth repeats", and then as raw doubles the matrix's diagonal, its first
// and its last subdiagonal, and the right-hand side. The answer, also raw, is the
// best time in nanoseconds of dpbtrf and dpbtrs over both storage orders, and the solution.
#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void dpbtrf_(const char *, int *, int *, double *, int *, int *, size_t);
void dpbtrs_(const char *, int *, int *, int *, double *, int *, double *, int *, int *, size_t);

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1e9 + t.tv_nsec;
}

int main(void) {
	puts(openblas_get_config());
	fflush(stdout);
	int n, kd, repeats;
	while (scanf("%d %d %d", &n, &kd, &repeats) == 3 && getchar() == '\n') {
		int ld = kd + 1, one = 1, info;
		size_t size = sizeof(double) * ld * n;
		double *in = malloc(sizeof(double) * 4 * n), *x = malloc(sizeof(double) * n), *band = malloc(size);
		if (!in || !x || !band || fread(in, sizeof(double), 4 * n, stdin) != 4 * (size_t)n)
			return 1;
		double best = INFINITY;
		for (int k = 0; k < 2 * repeats; k++) {
			int upper = k >= repeats, offsets[] = {0, 1, kd};
			memset(band, 0, size);
			for (int d = 0; d < 3; d++)
				for (size_t j = 0; j + offsets[d] < (size_t)n; j++)
					band[upper ? (j + offsets[d]) * ld + kd - offsets[d] : j * ld + offsets[d]] = in[d * n + j];
			memcpy(x, in + 3 * n, sizeof(double) * n);
			double start = now();
			dpbtrf_(upper ? "U" : "L", &n, &kd, band, &ld, &info, 1);
			if (info != 0)
				return 1;
			dpbtrs_(upper ? "U" : "L", &n, &kd, &one, band, &ld, x, &n, &info, 1);
			best = fmin(best, now() - start);
		}
		fwrite(&best, sizeof best, 1, stdout);
		fwrite(x, sizeof(double), n, stdout);
		fflush(stdout);
		free(in);
		free(x);
		free(band);
	}
	return 0;
}
