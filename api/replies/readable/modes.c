/* The tables that a finite-element program prints of its modes. */
#include "api/replies/readable/parts.h"

enum { DIGITS = 7, DIRECTIONS_IN_A_TABLE = 3, DIRECTIONS_ON_A_PAGE = 2 };

/* A millionth of the largest factor that there can be. Less is the noise of the vectors, and reads as 0. */
static const double NEGLIGIBLE_PERCENT = 1e-10;

static void put_headings(api_grid *grid, const char *const *headings, size_t count) {
    for (size_t k = 0; k < count; k++)
        api_grid_text(grid, headings[k]);
}

static void put_value(api_grid *grid, double value, int digits, bool fixed) {
    if (isnan(value))
        api_grid_text(grid, "-");
    else
        api_grid_number(grid, value, digits, fixed);
}

static bool all_oscillate(const eig_result *r) {
    for (int j = 0; j < r->count; j++)
        if (r->modes[j].motion != EIG_OSCILLATING)
            return false;
    return true;
}

static void put_motion(api_grid *grid, const eig_mode *mode) {
    if (mode->motion == EIG_UNSTABLE)
        api_grid_text(grid, api_format_text(grid->cells.call, "UNSTABLE, grows at %.4g/s", mode->growth_rate));
    else
        api_grid_text(grid, mode->motion == EIG_OSCILLATING ? "" : api_motion_name(mode->motion));
}

static void put_frequencies(api_page page, const eig_result *r) {
    static const char *const COMMON[] = {"#", "frequency (Hz)", "rad/s", "period (s)"};
    static const char *const DAMPED[] = {"damping ratio", "damped (Hz)"};
    bool has_motions = !all_oscillate(r);
    api_grid grid = api_page_grid(page);
    put_headings(&grid, COMMON, API_COUNT(COMMON));
    put_headings(&grid, DAMPED, r->is_damped ? API_COUNT(DAMPED) : 0);
    if (!r->is_damped)
        api_grid_text(&grid, "eigenvalue");
    if (has_motions)
        api_grid_text(&grid, "motion");
    api_grid_end_row(&grid);
    for (const eig_mode *mode = r->modes; mode < r->modes + r->count; mode++) {
        const double values[] = {mode->frequency, mode->angular_frequency, mode->period, mode->damping_ratio,
                                 mode->damped_frequency};
        api_grid_integer(&grid, mode - r->modes);
        for (size_t k = 0; k < API_COUNT(values) - (r->is_damped ? 0 : API_COUNT(DAMPED)); k++)
            put_value(&grid, values[k], DIGITS, false);
        if (!r->is_damped)
            api_grid_number(&grid, r->eigenvalues[mode - r->modes].value, DIGITS, false);
        if (has_motions)
            put_motion(&grid, mode);
        api_grid_end_row(&grid);
    }
    api_page_gap(page);
    api_grid_flush(&grid, page.out);
}

static void put_masses(api_page page, const api_solution *s, int first, int end) {
    static const char *const PREFIXES[] = {"factor", "mass", "sum"};
    const eig_result *r = s->result;
    api_call *call = page.out->call;
    api_grid grid = api_page_grid(page);
    double sums[DIRECTIONS_IN_A_TABLE] = {0};
    api_grid_text(&grid, "#");
    for (int k = first; k < end; k++)
        for (size_t column = 0; column < API_COUNT(PREFIXES); column++)
            api_grid_text(&grid, api_format_text(call, "%s %s", PREFIXES[column], api_direction_name(call, s, k)));
    api_grid_end_row(&grid);
    for (int j = 0; j < r->count; j++) {
        api_grid_integer(&grid, j);
        for (int k = first; k < end; k++) {
            double percent = 100 * creal(api_element(r->effective_mass, (size_t)k, (size_t)j));
            double factor = creal(api_element(r->participation, (size_t)k, (size_t)j));
            put_value(&grid, percent < NEGLIGIBLE_PERCENT ? 0 : factor, DIGITS - 2, false);
            put_value(&grid, percent, 2, true);
            put_value(&grid, sums[k - first] += percent, 2, true);
        }
        api_grid_end_row(&grid);
    }
    api_grid_flush(&grid, page.out);
}

void api_write_modes(api_page page, const api_solution *s) {
    int directions = s->result->participation.rows, group = page.latex ? DIRECTIONS_ON_A_PAGE : DIRECTIONS_IN_A_TABLE;
    put_frequencies(page, s->result);
    for (int first = 0; first < directions; first += group) {
        if (first == 0)
            api_page_heading(page, "Participation factors, and effective and cumulative mass in percent");
        else
            api_page_gap(page);
        put_masses(page, s, first, API_MIN(first + group, directions));
    }
}
