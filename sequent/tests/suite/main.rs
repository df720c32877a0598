mod replace;
mod walk;
