/* What is known of a matrix without solving, for a reader at a terminal. */
#include "api/replies/readable/page.h"
#include "api/replies/replies.h"

enum { DIGITS = 10 };

static void put_properties(api_page page, const eig_analysis *a) {
    const struct {
        const char *name;
        eig_answer answer;
    } properties[] = {{"normal", a->normal},
                      {"unitary", a->unitary},
                      {"triangular", a->triangular},
                      {"Hessenberg", a->hessenberg},
                      {"positive definite", a->definite}};
    const struct {
        const char *name;
        eig_complex value;
    } figures[] = {{"lower bandwidth", a->lower_bandwidth},
                   {"upper bandwidth", a->upper_bandwidth},
                   {"trace", a->trace},
                   {"1-norm", a->norm_one},
                   {"infinity norm", a->norm_infinity},
                   {"Frobenius norm", a->norm_frobenius},
                   {"largest entry", a->norm_max},
                   {"bound on the spectral radius", a->spectral_radius_bound}};
    api_grid grid = api_page_grid(page);
    for (size_t k = 0; k < API_COUNT(properties); k++) {
        api_grid_text(&grid, properties[k].name);
        api_grid_text(&grid, properties[k].answer == EIG_UNKNOWN ? "unknown"
                             : properties[k].answer == EIG_YES   ? "yes"
                                                                 : "no");
        api_grid_end_row(&grid);
    }
    for (size_t k = 0; k < API_COUNT(figures); k++) {
        api_grid_text(&grid, figures[k].name);
        api_grid_number(&grid, figures[k].value, DIGITS, false);
        api_grid_end_row(&grid);
    }
    api_page_gap(page);
    api_grid_flush(&grid, page.out);
}

static int *clusters_of(api_call *call, const eig_discs *discs, int order) {
    int *clusters = API_NEW(call, int, order);
    for (int c = 0; c < discs->cluster_count; c++)
        for (int k = discs->cluster_start[c]; k < discs->cluster_start[c + 1]; k++)
            clusters[discs->members[k]] = c;
    return clusters;
}

static void put_discs(api_page page, const eig_analysis *a) {
    static const char *const HEADINGS[] = {"", "center", "row radius", "cluster", "column radius", "cluster"};
    api_call *call = page.out->call;
    const int *by_rows = clusters_of(call, &a->rows, a->order), *by_columns = clusters_of(call, &a->columns, a->order);
    api_grid grid = api_page_grid(page);
    for (size_t k = 0; k < API_COUNT(HEADINGS); k++)
        api_grid_text(&grid, HEADINGS[k]);
    api_grid_end_row(&grid);
    for (int i = 0; i < a->order; i++) {
        api_grid_unknown(&grid, i);
        api_grid_number(&grid, a->centers[i], DIGITS, false);
        api_grid_number(&grid, a->rows.radii[i], DIGITS, false);
        api_grid_integer(&grid, by_rows[i]);
        api_grid_number(&grid, a->columns.radii[i], DIGITS, false);
        api_grid_integer(&grid, by_columns[i]);
        api_grid_end_row(&grid);
    }
    api_page_heading(page, "Gershgorin's discs; a cluster of m discs holds m eigenvalues");
    api_grid_flush(&grid, page.out);
}

static void put_sturm(api_page page, const eig_analysis *a, int point_count) {
    int terms = a->sturm->sequence ? a->order + 1 : 0;
    api_grid grid = api_page_grid(page);
    api_grid_text(&grid, "point");
    api_grid_text(&grid, "below");
    for (int k = 0; k < terms; k++)
        api_grid_text(&grid, api_indexed(page.out->call, "p", k).text);
    api_grid_end_row(&grid);
    for (const eig_sturm_row *row = a->sturm; row < a->sturm + point_count; row++) {
        api_grid_number(&grid, row->point, DIGITS, false);
        api_grid_integer(&grid, row->count);
        for (int k = 0; k < terms; k++)
            api_grid_number(&grid, row->sequence[k], DIGITS, false);
        api_grid_end_row(&grid);
    }
    api_page_heading(page,
                     terms ? "Eigenvalues below each point, and Sturm's sequence" : "Eigenvalues below each point");
    api_grid_flush(&grid, page.out);
}

void api_write_readable_analysis(api_buffer *out, const eig_analysis *a, int point_count) {
    api_page page = api_page_open(out, API_TEXT);
    api_page_line(page, "Order %d, %s.", a->order, api_structure_name(a->structure));
    api_page_remarks(page, a->warnings, a->warning_count, NULL);
    put_properties(page, a);
    put_discs(page, a);
    if (a->sturm && point_count > 0)
        put_sturm(page, a, point_count);
}
