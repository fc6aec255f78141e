/**
 * The PostgreSQL backend. This is the only package that may touch PostgreSQL's driver. It installs
 * nothing in the server, and does all its work in the user's own session.
 *
 * <p>Of ours, it may use algebra, backend, budget, catalog, diagnostic, function, sql, value.
 */
@NullMarked
package org.hornbridge.postgres;

import org.jspecify.annotations.NullMarked;
