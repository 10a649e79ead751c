/* The members of archives. Nothing is written anywhere, so their paths are only names. */
#ifndef API_PACKING_H
#define API_PACKING_H

#include "api/formats/members.h"
#include "api/formats/packing/unpack.h"

bool api_is_zip(api_span bytes);
api_members api_list_zip(api_call *call, api_span bytes);
/* A member's bytes, checked against its CRC. */
api_span api_unzip(api_call *call, const api_member *member);
/* At least its first API_GLIMPSE bytes, unchecked. */
api_span api_unzip_glimpse(api_call *call, const api_member *member, char out[API_GLIMPSE]);

bool api_is_tar(api_span bytes);
api_members api_list_tar(api_call *call, api_span bytes);

#endif
