package org.hornbridge.h2;

import com.google.common.io.Resources;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.h2.command.CommandInterface;
import org.h2.mvstore.db.NullValueDataType;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Puts calls to {@link HeapGuard} and {@link LargeWriteGuard} into three of H2's classes before
 * they are loaded. H2 closes the whole database when one statement runs out of heap, and has no
 * setting or listener to prevent that. This changes H2 for the whole JVM, so it is for a process of
 * our own, and the driver never calls it.
 */
public final class HeapGuardInstaller {
  // These are names rather than class literals, which would load the classes unpatched.
  private static final String HEAP_GUARD = "org/hornbridge/h2/HeapGuard";
  private static final String WRITE_GUARD = "org/hornbridge/h2/LargeWriteGuard";
  private static final String CHECK_STATEMENT = "checkStatement(Lorg/h2/command/Prepared;)V";
  private static final String CHECK_NEW_ROW =
      "checkNewRow(Lorg/h2/table/Table;Lorg/h2/result/Row;)V";
  private static final String CHECK_OLD_ROW =
      "checkOldRow(Lorg/h2/engine/SessionLocal;Lorg/h2/result/Row;)V";
  private static final String CHECK_KEYS = "checkKeys(Lorg/h2/index/Index;Ljava/util/List;)V";

  /** Defining a class loads others that it refers to, so none of these may refer to a later one. */
  private static final List<Patch> PATCHES =
      List.of(
          new Patch(
              "org/h2/command/Command",
              CommandInterface.class,
              List.of("query", "update"),
              List.of()),
          new Patch(
              "org/h2/command/Prepared",
              CommandInterface.class,
              List.of(),
              List.of(
                  new Prologue("setCurrentRowNumber", HEAP_GUARD, CHECK_STATEMENT, List.of(0)))),
          new Patch(
              "org/h2/mvstore/db/MVTable",
              NullValueDataType.class,
              List.of(),
              List.of(
                  new Prologue("addRow", WRITE_GUARD, CHECK_NEW_ROW, List.of(0, 2)),
                  new Prologue("updateRow", WRITE_GUARD, CHECK_NEW_ROW, List.of(0, 3)),
                  new Prologue("updateRow", WRITE_GUARD, CHECK_OLD_ROW, List.of(1, 2)),
                  new Prologue("removeRow", WRITE_GUARD, CHECK_OLD_ROW, List.of(1, 2)),
                  new Prologue("lockRow", WRITE_GUARD, CHECK_OLD_ROW, List.of(1, 2)),
                  new Prologue("sortRows", WRITE_GUARD, CHECK_KEYS, List.of(1, 0)))));

  /**
   * The changes to one class. Its calls to its own {@code redirected} methods go to those of {@link
   * HeapGuard}. {@code samePackage} is a class whose lookup has the access needed to define it.
   */
  private record Patch(
      String type, Class<?> samePackage, List<String> redirected, List<Prologue> prologues) {}

  /**
   * A static call that is inserted at the start of a method, and is passed some of its local
   * variables.
   */
  private record Prologue(String method, String guard, String call, List<Integer> arguments) {}

  private HeapGuardInstaller() {}

  /**
   * Returns false if H2's classes are already loaded, or if this release of H2 lacks one of the
   * patched methods.
   */
  public static boolean install() {
    try {
      List<byte[]> classes = new ArrayList<>();
      for (Patch patch : PATCHES) {
        classes.add(rewrite(patch));
      }
      for (int i = 0; i < classes.size(); i++) {
        MethodHandles.privateLookupIn(PATCHES.get(i).samePackage, MethodHandles.lookup())
            .defineClass(classes.get(i));
      }
      return true;
    } catch (IOException | ReflectiveOperationException | LinkageError e) {
      return false;
    }
  }

  private static byte[] rewrite(Patch patch) throws IOException, NoSuchMethodException {
    Set<String> missing = new HashSet<>(patch.redirected);
    patch.prologues.forEach(prologue -> missing.add(prologue.method));
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    ClassVisitor patcher =
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            MethodVisitor copy = super.visitMethod(access, name, descriptor, signature, exceptions);
            return new MethodPatcher(copy, name, patch, missing);
          }
        };
    byte[] original =
        Resources.toByteArray(
            Resources.getResource(patch.samePackage, "/" + patch.type + ".class"));
    new ClassReader(original).accept(patcher, 0);
    if (!missing.isEmpty()) {
      throw new NoSuchMethodException(patch.type + " lacks " + missing);
    }
    return writer.toByteArray();
  }

  /** Copies one method. No change adds a branch, so its stack frames stay valid. */
  private static final class MethodPatcher extends MethodVisitor {
    private final String method;
    private final Patch patch;
    private final Set<String> missing;

    MethodPatcher(MethodVisitor copy, String method, Patch patch, Set<String> missing) {
      super(Opcodes.ASM9, copy);
      this.method = method;
      this.patch = patch;
      this.missing = missing;
    }

    @Override
    public void visitCode() {
      super.visitCode();
      for (Prologue prologue : patch.prologues) {
        if (prologue.method.equals(method)) {
          missing.remove(method);
          prologue.arguments.forEach(argument -> visitVarInsn(Opcodes.ALOAD, argument));
          int bracket = prologue.call.indexOf('(');
          callStatic(
              prologue.guard,
              prologue.call.substring(0, bracket),
              prologue.call.substring(bracket));
        }
      }
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      if (owner.equals(patch.type) && patch.redirected.contains(name)) {
        missing.remove(name);
        // The receiver becomes the first argument.
        callStatic(HEAP_GUARD, name, "(L" + owner + ";" + descriptor.substring(1));
      } else {
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
      }
    }

    private void callStatic(String owner, String name, String descriptor) {
      super.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
    }
  }
}
