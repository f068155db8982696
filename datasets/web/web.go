// Package web lets package datasets download published instances with net/http. Without it,
// datasets runs curl, so that a notebook cell need not link an HTTP client. Import it for
// that effect alone:
//
//	import _ "github.com/perspective/perspective/datasets/web"
package web

import _ "github.com/perspective/perspective/internal/download/client" // which takes the place of curl
