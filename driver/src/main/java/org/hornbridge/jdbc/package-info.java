/**
 * JDBC's interfaces, on Avatica's base classes. Plain SQL goes to the backend's own statements
 * through thin wrappers, so it behaves exactly as it would without this driver.
 *
 * <p>Of ours, it may use algebra, api, backend, budget, catalog, command, diagnostic, function,
 * session, value.
 */
@NullMarked
package org.hornbridge.jdbc;

import org.jspecify.annotations.NullMarked;
