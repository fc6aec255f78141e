/**
 * What a connection does, apart from JDBC's interfaces: its settings, telling Datalog from SQL, and
 * running the statements that are not plain SQL.
 */
@NullMarked
package org.hornbridge.session;

import org.jspecify.annotations.NullMarked;
