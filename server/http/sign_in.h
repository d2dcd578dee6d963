/* sign_in.h: how a request shows who sent it: a cookie, a token or HTTP Basic. */
#pragma once

#include "http/request.h"

/* Refuse a change that another site's page asked a browser to send. */
enum eeg_status refuse_cross_site(struct request *req);

/* Sign the caller in by their token, or else by their cookie. */
enum eeg_status sign_in_by_credential(struct request *req);

/* Sign the caller in by HTTP Basic, or else by their cookie. A token is not enough, so that a
 * leaked one cannot be used to make more. */
enum eeg_status sign_in_in_person(struct request *req);

/* With a NULL secret, clears the cookie. */
enum eeg_status set_session_cookie(struct request *req, const char *secret);
