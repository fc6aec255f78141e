/** Loads CSV, TSV, JSON and .xlsx files into tables, through JDBC. */
@NullMarked
package org.hornbridge.cli.load;

import org.jspecify.annotations.NullMarked;
