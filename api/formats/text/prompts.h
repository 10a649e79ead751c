#ifndef API_PROMPTS_H
#define API_PROMPTS_H

#include "api/call.h"

/* A console's text without its margin and prompts: the output if it has any, and else the commands, as a script. Blanks
 * take the place of what goes, so that lines and columns still count. If it makes a copy, that becomes call->text. */
api_span api_without_prompts(api_call *call, api_span text);

#endif
