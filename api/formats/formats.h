/* The readers of matrices, one file each. A reader of text takes UTF-8 that lies within call->text. Each is linear in
 * time and memory, checks a size before it allocates, and follows the rule of remarks.h. docs/formats.md describes the
 * formats. */
#ifndef API_FORMATS_H
#define API_FORMATS_H

#include "api/formats/json/scan.h"
#include "api/formats/members.h"

/* A file of any format, which is found from its content. */
api_file api_read_file(api_call *call, api_span bytes, api_wish wish);
/* The same for text that has been decoded. It sets call->text. */
api_file api_read_text(api_call *call, api_span text, api_wish wish);
/* Whether a file is in one of the formats that are read, and is not text. */
bool api_is_binary(api_span bytes);

/* These refuse a file in a format that is known and not read, with a line that converts it. */
void api_refuse_foreign_bytes(api_call *call, api_span bytes);
void api_refuse_foreign_text(api_call *call, api_span text);
void api_refuse_foreign_archive(const api_members *members);

/* ---- json/ ---- */

/* Rows, split, diagonals, sparse or a frame; or a string that holds any text format. */
api_file api_read_json_matrix(api_json *json, api_wish wish);
/* A list of entries, or {"re": [...], "im": [...]}. */
eig_array api_read_json_vector(api_json *json);
/* Whether an object with this member is a matrix rather than a request. */
bool api_is_matrix_member(api_span name);

/* A data frame, as pandas and R write one. It must be all of the cursor's text. */
bool api_is_frame(api_json json);
api_file api_read_frame(api_json json);

/* ---- text/ and elements/ ---- */

typedef bool api_text_test(api_span text);
typedef api_file api_text_reader(api_call *call, api_span text, api_wish wish);

api_text_test api_is_matrix_market, api_is_octave, api_is_latex;
api_text_reader api_read_matrix_market, api_read_octave, api_read_latex;

api_text_test api_is_harwell_boeing, api_is_op4, api_is_dmig;
api_text_reader api_read_harwell_boeing, api_read_op4, api_read_dmig;

/* What a console or a script shows: prompts, and one or more of the following, perhaps under names. */
api_text_reader api_read_console;

/* Brackets, as in MATLAB, NumPy, Julia and Mathematica; R's calls; lines such as "(1, 2) -> 4.5". */
api_text_test api_is_literal, api_is_r, api_is_printout;
api_text_reader api_read_literal, api_read_r, api_read_printout;

/* ---- table/ ---- */

/* Delimited text: a table, or a list of triplets or edges. */
api_text_reader api_read_delimited;

/* ---- binary/ and packing/ ---- */

bool api_is_mat(api_span bytes);
api_file api_read_mat(api_call *call, api_span bytes, api_wish wish);

/* zip and tar. The members of a zip may be those of an .npz or an .xlsx. */
bool api_is_archive(api_span bytes);
api_file api_read_archive(api_call *call, api_span bytes, api_wish wish);
bool api_is_npz(const api_members *members);
api_file api_read_npz(api_members *members, api_wish wish);
bool api_is_xlsx(const api_members *members);
api_file api_read_xlsx(const api_members *members, api_wish wish);

#endif
