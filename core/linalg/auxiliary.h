/* LAPACK's auxiliary routines that LAPACKE does not declare. A trailing size_t is the length of a string. */
#ifndef EIG_AUXILIARY_H
#define EIG_AUXILIARY_H

#include "core/eigenserve.h"

void dsytrd_2stage_(const char *vect, const char *uplo, const int *n, double *a, const int *lda, double *d, double *e,
                    double *tau, double *hous2, const int *lhous2, double *work, const int *lwork, int *info,
                    size_t vect_length, size_t uplo_length);
void dlanv2_(double *a, double *b, double *c, double *d, double *re1, double *im1, double *re2, double *im2, double *cs,
             double *sn);

#endif
