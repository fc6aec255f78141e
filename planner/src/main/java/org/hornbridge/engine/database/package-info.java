/**
 * Runs a plan as SQL on scratch tables. It writes a script of actions first, and then runs that in
 * a backend's scratch space. It shares nothing with the memory engine.
 */
@NullMarked
package org.hornbridge.engine.database;

import org.jspecify.annotations.NullMarked;
