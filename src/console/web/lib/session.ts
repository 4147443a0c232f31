import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Permission } from '../../../auth/permissions.js';
import type { Session } from '../../shapes/session.js';

export interface Visit extends Session {
  /** How far the gateway's clock is ahead of this machine's. */
  readonly clockLeadMs: number;
}

export const VisitContext = createContext<Visit | undefined>(undefined);

export function startVisit(session: Session): Visit {
  return { ...session, clockLeadMs: Date.parse(session.now) - Date.now() };
}

export function useVisit(): Visit {
  const visit = useContext(VisitContext);
  if (!visit) throw new Error('nobody is signed in');
  return visit;
}

export function useMay(permission: Permission): boolean {
  return useVisit().permissions.includes(permission);
}
