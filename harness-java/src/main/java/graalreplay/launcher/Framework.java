package graalreplay.launcher;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The ways to run a class. JUnit's types are matched by name, so any version of it will do. */
enum Framework {
    JUNIT4,
    JUNIT5,
    MAIN,

    /** Nothing of the class runs; its methods are compiled. */
    COMPILE;

    /** The frameworks that run {@code type}; a test class's {@code main} is left alone. */
    static List<Framework> of(Class<?> type) {
        List<Framework> tests = ofTests(type);
        return tests.isEmpty() && MainRunner.find(type).isPresent() ? List.of(MAIN) : tests;
    }

    /** The versions of JUnit that find tests in {@code type}. */
    static List<Framework> ofTests(Class<?> type) {
        boolean inner = type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
        if (inner || type.isLocalClass() || type.isAnonymousClass() || isAbstract(type)) {
            return List.of();
        }
        return Stream.of(JUNIT4, JUNIT5)
                .filter(
                        framework ->
                                framework == JUNIT4 ? hasJUnit4Tests(type) : hasJUnit5Tests(type))
                .toList();
    }

    private static boolean isAbstract(Class<?> type) {
        return Modifier.isAbstract(type.getModifiers());
    }

    private static boolean hasJUnit4Tests(Class<?> type) {
        return isAnnotated(type, "org.junit.runner.RunWith")
                || hasTestMethod(type, "org.junit.Test")
                || isJUnit3Test(type);
    }

    private static boolean isJUnit3Test(Class<?> type) {
        boolean testCase =
                supertypes(type).stream()
                        .anyMatch(c -> c.getName().equals("junit.framework.TestCase"));
        return Arrays.stream(type.getMethods())
                .filter(method -> method.getParameterCount() == 0)
                .anyMatch(
                        method ->
                                Modifier.isStatic(method.getModifiers())
                                        ? method.getName().equals("suite")
                                                && method.getReturnType()
                                                        .getName()
                                                        .startsWith("junit.framework.")
                                        : testCase && method.getName().startsWith("test"));
    }

    private static boolean hasJUnit5Tests(Class<?> type) {
        return hasTestMethod(type, "org.junit.platform.commons.annotation.Testable")
                || supertypes(type).stream()
                        .filter(supertype -> supertype.getClassLoader() != null)
                        .flatMap(supertype -> Arrays.stream(supertype.getDeclaredClasses()))
                        .anyMatch(member -> isAnnotated(member, "org.junit.jupiter.api.Nested"));
    }

    private static boolean hasTestMethod(Class<?> type, String annotation) {
        return supertypes(type).stream()
                .filter(supertype -> supertype.getClassLoader() != null)
                .flatMap(supertype -> Arrays.stream(supertype.getDeclaredMethods()))
                .anyMatch(method -> isAnnotated(method, annotation));
    }

    private static Set<Class<?>> supertypes(Class<?> type) {
        Set<Class<?>> found = new LinkedHashSet<>();
        for (Class<?> current = type; current != null; current = current.getSuperclass()) {
            found.add(current);
            for (Class<?> implemented : current.getInterfaces()) {
                found.addAll(supertypes(implemented));
            }
        }
        return found;
    }

    private static boolean isAnnotated(AnnotatedElement element, String name) {
        return isAnnotated(element, name, new HashSet<>());
    }

    /** Also looks at the annotations of annotations, which may form cycles. */
    private static boolean isAnnotated(AnnotatedElement element, String name, Set<Class<?>> seen) {
        for (Annotation annotation : element.getAnnotations()) {
            Class<?> type = annotation.annotationType();
            if (type.getName().equals(name) || (seen.add(type) && isAnnotated(type, name, seen))) {
                return true;
            }
        }
        return false;
    }
}
