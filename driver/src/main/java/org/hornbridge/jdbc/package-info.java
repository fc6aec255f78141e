/**
 * JDBC's interfaces, on Avatica's base classes. Plain SQL goes to the backend's own statements
 * through thin wrappers, so it behaves exactly as it would without this driver.
 */
@NullMarked
package org.hornbridge.jdbc;

import org.jspecify.annotations.NullMarked;
