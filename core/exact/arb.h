/* Arb's headers, which are among FLINT's since version 3. */
#ifndef EIG_ARB_H
#define EIG_ARB_H

/* FLINT 3 declares its conversions only after this. */
#include <mpfr.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

#if __FLINT_VERSION >= 3
#include <flint/acb_mat.h>
#include <flint/acb_poly.h>
#include <flint/arf.h>
#else
#include <acb_mat.h>
#include <acb_poly.h>
#include <arf.h>
#endif

#endif
