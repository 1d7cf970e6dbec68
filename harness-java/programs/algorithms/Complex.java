package algorithms;

/** Complex numbers, as immutable objects. */
public final class Complex {
    private final double real;
    private final double imaginary;

    public Complex(double real, double imaginary) {
        this.real = real;
        this.imaginary = imaginary;
    }

    public Complex plus(Complex other) {
        return new Complex(real + other.real, imaginary + other.imaginary);
    }

    public Complex times(Complex other) {
        return new Complex(
                real * other.real - imaginary * other.imaginary,
                real * other.imaginary + imaginary * other.real);
    }

    public double norm() {
        return real * real + imaginary * imaginary;
    }

    public Complex reciprocal() {
        if (norm() == 0) {
            throw new ArithmeticException("zero has no reciprocal");
        }
        return new Complex(real / norm(), -imaginary / norm());
    }

    public Complex polynomial(float[] coefficients) {
        Complex sum = new Complex(0, 0);
        for (float coefficient : coefficients) {
            sum = sum.times(this).plus(new Complex(coefficient, 0));
        }
        return sum;
    }
}
