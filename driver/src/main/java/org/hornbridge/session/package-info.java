/**
 * What a connection holds, apart from JDBC's interfaces: its settings, its transactions, its stored
 * rules and what it knows of the tables.
 */
@NullMarked
package org.hornbridge.session;

import org.jspecify.annotations.NullMarked;
