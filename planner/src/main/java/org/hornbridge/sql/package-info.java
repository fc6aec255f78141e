/**
 * Writes algebra as a backend's SQL.
 *
 * <p>Of ours, it may use algebra, backend, catalog, function, value.
 */
@NullMarked
package org.hornbridge.sql;

import org.jspecify.annotations.NullMarked;
