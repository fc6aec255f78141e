/**
 * The state of a connection, apart from JDBC's interfaces: its settings, transactions, stored rules
 * and catalog.
 */
@NullMarked
package org.hornbridge.session;

import org.jspecify.annotations.NullMarked;
