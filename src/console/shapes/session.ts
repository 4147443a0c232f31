import { z } from 'zod';
import { PERMISSIONS } from '../../auth/permissions.js';
import { instant } from './common.js';
import { ROLES } from '../../config/roles.js';

export const session = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  via: z.enum(['password', 'token', 'proxy']),
  permissions: z.array(z.enum(PERMISSIONS)),
  timeZone: z.string(),
  now: instant.describe("The gateway's clock"),
  routes: z.array(z.string()),
  partners: z.array(z.string()).describe('Partners and remotes'),
});
export type Session = z.output<typeof session>;
