// SPDX-License-Identifier: GPL-2.0-only

// Stands in for the header that ns-2's `configure` writes, with its answers on Linux.

#define HAVE_ARPA_INET_H 1
#define HAVE_BCOPY 1
#define HAVE_BZERO 1
#define HAVE_INT64 1
#define HAVE_SNPRINTF 1
#define HAVE_STL 1
#define HAVE_STRINGS_H 1
#define HAVE_STRING_H 1
#define HAVE_STRTOLL 1
#define STDC_HEADERS 1
