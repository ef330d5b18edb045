import { Field, Form, type FormRefusal } from "toolips/ui";
import { expectTypeOf, test } from "vitest";
import { z } from "zod";

const schema = z.object({
  name: z.string(),
  age: z.string().transform(Number),
  home: z.object({ city: z.string() }),
});

test("a Form is typed from its schema", () => {
  Form({ schema, onSubmit: (values) => expectTypeOf(values.age).toEqualTypeOf<number>() });
  <Form
    schema={schema}
    initial={{ name: "Ada" }}
    onSubmit={(values) => expectTypeOf(values.name).toEqualTypeOf<string>()}
  >
    <Field name="anything" label="A" />
  </Form>;
  Form({ schema, onSubmit: (_, cm) => cm.navigate("/") });
  Form({ schema, onSubmit: async (values) => values });
  Form({
    schema,
    async onSubmit({ name }) {
      if (name) return { errors: { "home.city": "Unknown." } };
    },
  });
  // @ts-expect-error
  Form({ schema, initial: { name: 1 }, onSubmit() {} });
  // @ts-expect-error
  Form({ schema, onSubmit: (): FormRefusal<typeof schema> => ({ errors: { nmae: "Taken." } }) });
  Field<typeof schema>({ name: "home.city" });
  // @ts-expect-error
  Field<typeof schema>({ name: "nmae" });
});
