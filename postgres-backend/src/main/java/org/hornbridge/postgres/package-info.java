/**
 * The PostgreSQL backend. This is the only package that may touch PostgreSQL's driver. It installs
 * nothing in the server, and does all its work in the user's own session.
 */
@NullMarked
package org.hornbridge.postgres;

import org.jspecify.annotations.NullMarked;
