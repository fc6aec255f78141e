/**
 * Loads CSV, TSV, JSON and .xlsx files into tables, through JDBC.
 *
 * <p>Of ours, it may use backend, catalog, diagnostic, files, jdbc, session, value.
 */
@NullMarked
package org.hornbridge.cli.load;

import org.jspecify.annotations.NullMarked;
