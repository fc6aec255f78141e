/** Loads CSV, TSV and JSON Lines files into tables, through JDBC. */
@NullMarked
package org.hornbridge.cli.load;

import org.jspecify.annotations.NullMarked;
